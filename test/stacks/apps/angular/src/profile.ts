import { Component, CUSTOM_ELEMENTS_SCHEMA } from '@angular/core';
import { FormControl, FormGroup, ReactiveFormsModule, Validators } from '@angular/forms';
import { OffcutAccessor } from './offcut-accessor';

@Component({
  selector: 'app-root',
  imports: [ReactiveFormsModule, OffcutAccessor],
  schemas: [CUSTOM_ELEMENTS_SCHEMA],
  template: `<form [formGroup]="form">
    <offcut-input formControlName="avatar" name="avatar" aspect="1" width="512"></offcut-input>
  </form>`,
})
export class Profile {
  form = new FormGroup({ avatar: new FormControl<File[]>([], Validators.required) });
}
